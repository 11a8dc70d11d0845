"""The global phase that compiling loses, from one amplitude of the output followed by the inverse of the source."""
