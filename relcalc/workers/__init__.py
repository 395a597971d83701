"""Where independent pieces of work run: in this process, on local cores or on a Dask cluster."""
