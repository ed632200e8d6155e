cmake_minimum_required(VERSION 3.20)
project(safflower_picker)

include(cmake/ros-python.cmake)
find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)
find_program(NODE_EXECUTABLE node)
if(NOT NODE_EXECUTABLE)
  message(FATAL_ERROR "safflower_picker needs Node.js 20.20.2 or later, with npm, on PATH")
endif()

file(GLOB interfaces RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES geometry_msgs std_msgs)

# npm works on a copy, so that the source folder stays as it is.
set(stage "${PROJECT_BINARY_DIR}/node")
add_custom_target(node_package ALL
  COMMAND "${NODE_EXECUTABLE}" "${PROJECT_SOURCE_DIR}/cmake/build.js" "${PROJECT_SOURCE_DIR}" "${stage}"
  COMMENT "Building the TypeScript nodes"
  VERBATIM)

# Copied even with --symlink-install: Node follows links, and would then look for its modules in the build folder.
install(CODE "
  execute_process(
    COMMAND \"${NODE_EXECUTABLE}\" \"${PROJECT_SOURCE_DIR}/cmake/install.js\" \"${stage}\"
      \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/lib/${PROJECT_NAME}_node\"
    RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR \"could not install the TypeScript nodes\")
  endif()")

function(install_node_program name script)
  # --symlink-install links to this very file, so it must be executable itself.
  configure_file(cmake/program.sh.in "programs/${name}" @ONLY
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/programs/${name}" DESTINATION lib/${PROJECT_NAME})
endfunction()
install_node_program(planner ros/planner/main.js)
install_node_program(bridge ros/bridge/main.js)
install_node_program(operator ros/operator/main.js)
install_node_program(demo ros/demo/main.js)
install_node_program(collect_pairs ros/calibration/main.js)
install_node_program(safflower cli/main.js)

install(DIRECTORY config launch samples DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

option(BUILD_TESTING "Register the tests with CTest" ON)
if(BUILD_TESTING)
  enable_testing()
  add_test(NAME unit COMMAND npm test WORKING_DIRECTORY "${stage}")
  set_tests_properties(unit PROPERTIES TIMEOUT 1800)
  file(GLOB ros_tests RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS test/ros/*.test.ts)
  # That one builds workspaces of its own, and runs colcon test in them.
  list(REMOVE_ITEM ros_tests test/ros/colcon.test.ts)
  foreach(file ${ros_tests})
    get_filename_component(name "${file}" NAME_WE)
    add_test(NAME ros_${name}
      COMMAND npm exec --no -- vitest run --config test/ros/vitest.config.ts ${file}
      WORKING_DIRECTORY "${stage}")
    set_tests_properties(ros_${name} PROPERTIES
      ENVIRONMENT "SAFFLOWER_ROS_PREFIX=${CMAKE_INSTALL_PREFIX}" RUN_SERIAL ON TIMEOUT 900)
  endforeach()
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
