"""What is done with tons: scenarios, their pages and their API."""
