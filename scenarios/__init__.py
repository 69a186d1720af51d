"""What is done with tons: scenarios, their pages and their API."""

from warm import moved

moved.install(__name__)
