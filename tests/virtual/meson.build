# The virtual bench on its own, driven by raw USB traffic.
