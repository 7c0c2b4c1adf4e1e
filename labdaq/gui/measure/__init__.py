"""The page on which recipes are written, queued and started."""
