cmake_minimum_required(VERSION 3.20)
project(FlagTrickMpiSample CXX)

find_package(FlagTrick REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

add_executable(shards shards.cpp)
target_compile_features(shards PRIVATE cxx_std_20)
target_link_libraries(shards PRIVATE FlagTrick::flagtrick MPI::MPI_CXX)
