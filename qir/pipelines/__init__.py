"""Named pipelines. Each module here has `passes(options)`, which gives the passes that follow `set-device`."""
