pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)
pkg_check_modules(GSL REQUIRED IMPORTED_TARGET gsl)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
add_library(fit STATIC ${sources})
set_target_properties(fit PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(fit PUBLIC include src/shares/include src/sheet/include src/robot/include PRIVATE src)
target_link_libraries(fit PUBLIC PkgConfig::IPOPT PkgConfig::GSL Threads::Threads m)

# None of these reorders arithmetic. Inputs are centred and scaled, so complex products cannot overflow.
target_compile_options(fit PRIVATE -fno-math-errno -fno-trapping-math -ffp-contract=fast -fopenmp-simd -Wno-psabi
                                   $<$<C_COMPILER_ID:GNU>:-fcx-limited-range>)
