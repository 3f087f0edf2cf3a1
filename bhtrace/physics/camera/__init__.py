"""The camera: where it can be, which way it faces, how it moves, and the shadow's outline as it sees it."""
