"""What OpenQASM 2 and 3 share. Their grammars give gate calls and arithmetic the same trees."""
