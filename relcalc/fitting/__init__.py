"""Laws fitted to life data by maximum likelihood, and how far the data pin them down."""
