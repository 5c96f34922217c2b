"""How the methods are solved: linear programs, searches and fits, each with a certificate."""
