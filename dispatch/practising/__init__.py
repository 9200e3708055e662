"""Practice mode: lessons and free shifts on a railroad of the learner's own, and the demo's moving trains."""
