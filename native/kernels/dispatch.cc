#include "kernels/dispatch.h"

#if defined(HAS_avx2) && defined(_MSC_VER)
#include <immintrin.h>
#include <intrin.h>
#elif defined(HAS_avx2)
#include <cpuid.h>
#endif

namespace streamscore {

#if defined(HAS_avx2)
namespace {

struct Leaf {
  uint32_t eax, ebx, ecx, edx;
};

#if defined(_MSC_VER)
Leaf cpuid(int leaf) {
  int r[4];
  __cpuidex(r, leaf, 0);
  return {uint32_t(r[0]), uint32_t(r[1]), uint32_t(r[2]), uint32_t(r[3])};
}

uint32_t savedRegisters() { return static_cast<uint32_t>(_xgetbv(0)); }
#else
Leaf cpuid(int leaf) {
  Leaf r;
  __cpuid_count(leaf, 0, r.eax, r.ebx, r.ecx, r.edx);
  return r;
}

uint32_t savedRegisters() {
  uint32_t low, high;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
}
#endif

bool hasAll(uint32_t flags, uint32_t wanted) { return (flags & wanted) == wanted; }

bool hasAvx2() {
  constexpr uint32_t kFma = 1 << 12, kPopcnt = 1 << 23, kOsXsave = 1 << 27, kAvx = 1 << 28;
  constexpr uint32_t kAvx2 = 1 << 5, kYmmState = 0x6;
  return cpuid(0).eax >= 7 && hasAll(cpuid(1).ecx, kFma | kPopcnt | kOsXsave | kAvx) &&
         hasAll(cpuid(7).ebx, kAvx2) && hasAll(savedRegisters(), kYmmState);
}

bool hasAvx512() {
  constexpr uint32_t kF = 1 << 16, kDq = 1 << 17, kBw = 1 << 30, kVl = 1u << 31, kZmmState = 0xe0;
  return hasAvx2() && hasAll(cpuid(7).ebx, kF | kDq | kBw | kVl) &&
         hasAll(savedRegisters(), kZmmState);
}

}  // namespace
#endif

std::vector<const Kernels*> supportedKernels() {
  std::vector<const Kernels*> supported;
#if defined(HAS_avx2)
  if (hasAvx512()) supported.push_back(&avx512::kKernels);
  if (hasAvx2()) supported.push_back(&avx2::kKernels);
#elif defined(HAS_neon)
  supported.push_back(&neon::kKernels);
#endif
  supported.push_back(&scalar::kKernels);
  return supported;
}

}  // namespace streamscore
