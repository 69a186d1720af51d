"""What a ton costs: factor sets, their terms, and the materials that they cover."""

from warm import moved

moved.install(__name__)
