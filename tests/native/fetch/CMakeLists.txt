# A host that takes the library from a git URL. scripts/test-native builds it.
cmake_minimum_required(VERSION 3.20)
project(Host C CXX)

include(FetchContent)
FetchContent_Declare(FlagTrick GIT_REPOSITORY "${URL}" GIT_TAG main)
FetchContent_MakeAvailable(FlagTrick)

add_executable(windows ../../../samples/cpp/windows.cpp)
target_link_libraries(windows PRIVATE FlagTrick::flagtrick)
