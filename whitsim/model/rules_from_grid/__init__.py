"""Reading a table's values from a list of rules, and rewriting the list when one of the values is edited."""
