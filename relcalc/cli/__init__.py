"""The command line: options, streams and exit statuses."""
