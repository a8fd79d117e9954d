# Builds libflagtrick with the .NET SDK, for FetchContent, add_subdirectory or cmake --install.
# It defines FlagTrick::flagtrick, as the installed package does.
cmake_minimum_required(VERSION 3.20)
project(FlagTrick LANGUAGES NONE)

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
    message(FATAL_ERROR "libflagtrick is built for Linux only. Elsewhere, 'flagtrick export' writes a model as plain C.")
endif()

find_program(FLAGTRICK_DOTNET dotnet HINTS ENV DOTNET_ROOT DOC "The dotnet command of the .NET 10 SDK")
execute_process(COMMAND "${FLAGTRICK_DOTNET}" --list-sdks OUTPUT_VARIABLE sdks ERROR_QUIET)
if(NOT sdks MATCHES "(^|\n)[1-9][0-9]\\.")
    message(FATAL_ERROR "FlagTrick is compiled by the .NET 10 SDK, which was not found. Install it, or set "
        "FLAGTRICK_DOTNET to its dotnet command. The library that it builds needs no .NET.")
endif()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    set(usual armv8-a)
else()
    set(usual x86-64 x86-64-v3 x86-64-v4)
endif()
set(FLAGTRICK_INSTRUCTION_SETS "${usual}" CACHE STRING "The builds among which the system's loader chooses")

set(stage "${PROJECT_BINARY_DIR}/stage")
file(GLOB_RECURSE sources src/*.cs src/*.csproj src/*.props src/*.h src/*.hpp)
list(FILTER sources EXCLUDE REGEX "/src/FlagTrick[^/]*/(bin|obj)/")
get_filename_component(tools "${FLAGTRICK_DOTNET}" DIRECTORY)
add_custom_command(OUTPUT "${stage}/lib/libflagtrick.so.0"
    COMMAND "${CMAKE_COMMAND}" -E env "PATH=${tools}:$ENV{PATH}" RunAnalyzers=false MSBUILDDISABLENODEREUSE=1
        "${PROJECT_SOURCE_DIR}/scripts/build-native" "${stage}" ${FLAGTRICK_INSTRUCTION_SETS}
    DEPENDS ${sources}
    COMMENT "Compiling libflagtrick with the .NET SDK"
    VERBATIM)
add_custom_target(flagtrick_build ALL DEPENDS "${stage}/lib/libflagtrick.so.0")

add_library(FlagTrick::flagtrick SHARED IMPORTED GLOBAL)
add_dependencies(FlagTrick::flagtrick flagtrick_build)
set_target_properties(FlagTrick::flagtrick PROPERTIES
    IMPORTED_LOCATION "${stage}/lib/libflagtrick.so.0"
    IMPORTED_SONAME libflagtrick.so.0
    INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/src/FlagTrick.CApi/include")

# flagtrick.hpp needs C++20. A project without C++ has no compiler that could be asked for it.
get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if("CXX" IN_LIST languages)
    set_property(TARGET FlagTrick::flagtrick PROPERTY INTERFACE_COMPILE_FEATURES cxx_std_20)
endif()

install(DIRECTORY "${stage}/" DESTINATION . USE_SOURCE_PERMISSIONS)
