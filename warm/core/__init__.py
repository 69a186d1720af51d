"""What every part shares. It imports neither Django nor anything else of ours."""
