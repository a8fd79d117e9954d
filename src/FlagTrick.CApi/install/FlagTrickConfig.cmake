# Defines the target FlagTrick::flagtrick. Paths are relative to this file, so the prefix can be moved.
if(NOT TARGET FlagTrick::flagtrick)
    get_filename_component(_flagtrick_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
    add_library(FlagTrick::flagtrick SHARED IMPORTED)
    set_target_properties(FlagTrick::flagtrick PROPERTIES
        IMPORTED_LOCATION "${_flagtrick_prefix}/lib/libflagtrick.so.0"
        IMPORTED_SONAME libflagtrick.so.0
        INTERFACE_INCLUDE_DIRECTORIES "${_flagtrick_prefix}/include")
    unset(_flagtrick_prefix)
endif()
