# The index of a point that is not picked.
uint32 index
# non_finite, duplicate, unreachable, obstructed, crowded, unsure, hidden, crossed, attempts_used or already_picked.
# After a harvest also failed or not_worthwhile.
string reason
