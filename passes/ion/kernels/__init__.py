"""The hot loops of the ion-trap mappers. Times are in ticks, the delay of one move."""
