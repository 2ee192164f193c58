cmake_minimum_required(VERSION 3.16)
project(consumer C CXX)

find_package(hflcheck 0.1 REQUIRED)

add_executable(with_shared embed.c)
target_link_libraries(with_shared PRIVATE hflcheck::hflcheck)

add_executable(with_static embed.cpp)
target_compile_features(with_static PRIVATE cxx_std_17)
target_link_libraries(with_static PRIVATE hflcheck::static)
