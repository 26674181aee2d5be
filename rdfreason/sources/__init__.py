"""Where the data lies: in a `store`, on disk or behind a server, or in `tables` in memory."""
