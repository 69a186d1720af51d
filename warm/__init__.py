"""The site: settings, routes, the command, accounts and what all pages share."""
