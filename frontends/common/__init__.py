"""What the frontends share: parsing with Lark, constant arithmetic, gate modifiers and the program builder."""
