"""The beam search that places, routes and synthesises blocks."""
