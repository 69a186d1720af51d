"""The requests that the `limits` benchmark sends."""
