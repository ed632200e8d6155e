# The index of a point that is not picked.
uint32 index
# non_finite, duplicate, unreachable, obstructed, crowded, unsure, hidden, crossed or already_picked.
string reason
