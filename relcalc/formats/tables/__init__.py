"""Life data and parts lists, from CSV files and workbooks as people save them."""
