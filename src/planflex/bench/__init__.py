"""Many plans and methods on Dask: runs write plain records, and the report reads only those."""
