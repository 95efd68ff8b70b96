cmake_minimum_required(VERSION 3.18...3.31)
project(spot_minviol LANGUAGES CXX)

option(MINVIOL_STRICT "Treat warnings as errors" OFF)
option(MINVIOL_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS
  spot_minviol/native/module.cpp
  spot_minviol/worlds/native/bindings.cpp
  spot_minviol/formats/native/bindings.cpp
  spot_minviol/automata/native/bindings.cpp
  spot_minviol/checking/native/bindings.cpp
  spot_minviol/product/native/bindings.cpp
  spot_minviol/layered/native/bindings.cpp
  spot_minviol/fleet/native/bindings.cpp
  spot_minviol/fleet/errands/native/bindings.cpp
  spot_minviol/games/native/bindings.cpp
  spot_minviol/search/native/bindings.cpp
  spot_minviol/search/clocks/native/bindings.cpp
  spot_minviol/search/route/tours/native/bindings.cpp)
target_compile_features(_core PRIVATE cxx_std_17)
target_include_directories(_core PRIVATE spot_minviol)
target_compile_options(_core PRIVATE -Wall -Wextra -Wpedantic)

if(MINVIOL_STRICT)
  target_compile_options(_core PRIVATE -Werror)
endif()
if(MINVIOL_SANITIZE)
  target_compile_definitions(_core PRIVATE _GLIBCXX_ASSERTIONS)
  target_compile_options(_core PRIVATE -O1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(_core PRIVATE -fsanitize=address,undefined)
endif()

install(TARGETS _core LIBRARY DESTINATION spot_minviol)
install(DIRECTORY templates DESTINATION spot_minviol)
