"""Taking all of an organisation's work to another installation."""
