"""Tables, trees and plots for a terminal."""
