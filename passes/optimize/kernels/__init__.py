"""The walks over gate tables behind the optimising passes."""
