string name
bool connected
# The controller's own word for its state, such as Idle, Run, Hold or Alarm.
string controller_state
bool position_known
# As the controller last reported it, in metres in the robot frame.
geometry_msgs/Point position
uint32 steps_done
uint32 step_count
# The arm that this one is waiting for at the interlock, or empty.
string waiting_for
