"""From a view or a blame to rows and captions. It compares nothing."""
