# Runs from rest to rest, once its arm's previous step and all its `after` steps have physically ended.

int32 NO_PICK=-1

# The index of the point that this step picks, or NO_PICK.
int32 pick -1
StepReference[] after
# In millimetres, in the controller's own frame.
string[] gcode
