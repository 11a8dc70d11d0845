"""Mapping to an ion-trap fabric."""

PASSES = (
    "convert-logical-to-ion",
    "ion-set-fabric",
    "ion-order-siblings",
    "ion-place-soonest",
    "ion-place-anneal",
    "ion-schedule-forces",
    "ion-place-quadratic",
    "ion-route-static",
    "ion-route-dynamic",
    "ion-map-qufd",
    "ion-map-qspr",
)
