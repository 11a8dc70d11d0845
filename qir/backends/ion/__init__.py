"""Ion-trap programs to text. Each format has a module with `emit(program: IonProgram) -> str`."""
