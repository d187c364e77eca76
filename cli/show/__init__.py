"""`bdiff show`, in one line: a request, its changes, a view of each, and a writer."""
