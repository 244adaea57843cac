cmake_minimum_required(VERSION 3.15)
project(streamscore LANGUAGES CXX)

if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  message(FATAL_ERROR "streamscore needs a 64-bit system.")
endif()

option(STREAMSCORE_WERROR "Treat warnings as errors" OFF)
set(STREAMSCORE_SANITIZE "" CACHE STRING "A value for -fsanitize, such as address,undefined")
set(STREAMSCORE_KERNELS_FROM "" CACHE PATH "Another build folder, whose compiled kernels to link")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include_directories(native)
if(MSVC)
  add_compile_options(/W3 /EHsc /permissive- /fp:precise)
else()
  # A compiler that fused a multiply and an add on its own could move a score across a threshold.
  add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno -fno-trapping-math)
  if(STREAMSCORE_WERROR)
    add_compile_options(-Werror)
  endif()
  if(STREAMSCORE_SANITIZE)
    add_compile_options(-fsanitize=${STREAMSCORE_SANITIZE} -fno-sanitize-recover=all -O1 -g1 -DSANITIZED)
    add_link_options(-fsanitize=${STREAMSCORE_SANITIZE})
  endif()
endif()

file(GLOB sources CONFIGURE_DEPENDS
  native/addon/*.cc native/base/*.cc native/cells/*.cc native/groups/*.cc native/parallel/*.cc
  native/reduce/*.cc native/ranking/*.cc)
add_library(streamscore SHARED ${sources} native/kernels/dispatch.cc ${CMAKE_JS_SRC})
set_target_properties(streamscore PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(streamscore SYSTEM PRIVATE ${CMAKE_JS_INC})
# The last definition lets a worker thread be terminated in the middle of a call.
target_compile_definitions(streamscore PRIVATE
  NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
find_package(Threads REQUIRED)
target_link_libraries(streamscore PRIVATE Threads::Threads ${CMAKE_JS_LIB})

# A binary may be packed for other machines, so with GCC it carries its own, hidden, C++ library.
if(NOT STREAMSCORE_SANITIZE AND CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libstdc++.a
    OUTPUT_VARIABLE static_library OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(EXISTS "${static_library}")
    target_link_options(streamscore PRIVATE -static-libstdc++ -Wl,--exclude-libs,ALL -Wl,--gc-sections)
  endif()
endif()

# Only the kernels get an instruction set's flags. The rest of the binary runs on any CPU.
function(add_kernels isa)
  target_compile_definitions(streamscore PRIVATE HAS_${isa})
  if(STREAMSCORE_KERNELS_FROM)
    target_link_libraries(streamscore PRIVATE
      "${STREAMSCORE_KERNELS_FROM}/CMakeFiles/kernels_${isa}.dir/native/kernels/table.cc.o")
    return()
  endif()
  add_library(kernels_${isa} OBJECT native/kernels/table.cc)
  target_compile_definitions(kernels_${isa} PRIVATE ISA=${isa} ISA_${isa} ISA_NAME="${isa}")
  target_compile_options(kernels_${isa} PRIVATE ${ARGN})
  # Clang's `flatten` inlines only one level, which leaves calls in the innermost loops.
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang" AND NOT MSVC AND NOT STREAMSCORE_SANITIZE)
    target_compile_options(kernels_${isa} PRIVATE "SHELL:-mllvm -inline-threshold=5000")
  endif()
  target_link_libraries(streamscore PRIVATE kernels_${isa})
endfunction()

set(processor ${CMAKE_SYSTEM_PROCESSOR})
if(CMAKE_OSX_ARCHITECTURES)
  set(processor ${CMAKE_OSX_ARCHITECTURES})
endif()

add_kernels(scalar)
if(processor MATCHES "^(x86_64|AMD64|amd64)$" AND MSVC)
  add_kernels(avx2 /arch:AVX2)
  add_kernels(avx512 /arch:AVX512)
elseif(processor MATCHES "^(x86_64|AMD64|amd64)$")
  add_kernels(avx2 -mavx2 -mfma -mpopcnt)
  add_kernels(avx512 -mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma -mpopcnt)
elseif(processor MATCHES "^(aarch64|arm64)$")
  add_kernels(neon)
endif()

if(MSVC AND CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
  execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET} ${CMAKE_STATIC_LINKER_FLAGS})
endif()
