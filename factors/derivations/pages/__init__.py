"""The pages under /methods/."""
