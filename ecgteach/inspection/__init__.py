"""What is wrong with a recording itself, seen before any filter hides it (lesson 11)."""
