# Built by scripts/test-native, against an installed library.
cmake_minimum_required(VERSION 3.20)
project(FlagTrickTests C CXX)

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)

find_package(FlagTrick REQUIRED)
find_package(Threads REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)

add_executable(boundary boundary.c)
target_link_libraries(boundary PRIVATE FlagTrick::flagtrick)

# Not linked to the library, or dlclose would have nothing to close.
add_executable(unloading unloading.c)
target_include_directories(unloading PRIVATE $<TARGET_PROPERTY:FlagTrick::flagtrick,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(unloading PRIVATE Threads::Threads ${CMAKE_DL_LIBS})

add_executable(tests harness.cpp callbacks.cpp eigen.cpp families.cpp hard_inputs.cpp hard_pairs.cpp host.cpp
    layouts.cpp parity_models.cpp parity_problems.cpp pauses.cpp services.cpp steady_state.cpp)
target_compile_definitions(tests PRIVATE PACKAGE_VERSION="${FlagTrick_VERSION}")
target_link_libraries(tests PRIVATE FlagTrick::flagtrick Threads::Threads Eigen3::Eigen)

add_executable(released_client ../ReleasedClient/client.cpp)
target_link_libraries(released_client PRIVATE FlagTrick::flagtrick)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
add_executable(ranks harness.cpp ranks.cpp)
target_link_libraries(ranks PRIVATE FlagTrick::flagtrick MPI::MPI_CXX)

foreach(sample cpp mpi)
    add_subdirectory(../../samples/${sample} samples/${sample})
endforeach()
