"""A report on one literature: findings, and the page that shows them."""
