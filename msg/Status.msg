std_msgs/Header header

# connecting, idle, running, paused, stopping, stopped, fault, homing or recovering.
string state
# Why the arms stopped or a plan was refused, or what is needed next. Empty when all is well.
string message
ArmStatus[] arms

# The plan that is running, or else the one that ran last.
string plan_id
# Indices of that plan's points that have been picked, none of which is known to have failed, and how many it picks in all.
uint32[] picked
uint32 pick_count

# The verified plan that bridge/start would run. Empty if there is none.
string waiting_plan_id
# Cycles run to their end since the bridge started.
uint32 cycles_finished
