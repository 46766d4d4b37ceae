// The kernels of the examples in plain C, with the same loops in the same order.
// The file is compiled twice: with FAST for the exports that are fast, and without.
#include <stdint.h>

typedef uint8_t u8;
typedef uint32_t u32;
#define SLICE(T, name) T *restrict name, long name##Len
#define FOR(i, from, to) for (long i = from; i < to; i++)
#define STATIC_FOR(i, from, to) _Pragma("clang loop unroll(full)") FOR(i, from, to)
#define INLINE static inline __attribute__((always_inline))

#ifdef FAST

#define DOT(NAME, T)                   \
  T NAME(SLICE(T, x), SLICE(T, y)) {   \
    T sum = 0;                         \
    FOR(i, 0, xLen) sum += x[i] * y[i]; \
    return sum;                        \
  }
DOT(Dot32, float)
DOT(Dot64, double)

void MatVec(SLICE(float, y), SLICE(float, m), SLICE(float, x)) {
  FOR(r, 0, yLen) y[r] = Dot32(m + r * xLen, xLen, x, xLen);
}

void MatMul(SLICE(float, c), SLICE(float, a), SLICE(float, b), long m, long n, long k) {
  FOR(i, 0, m) FOR(j, 0, n) {
    float sum = 0;
    FOR(p, 0, k) sum += a[i * k + p] * b[p * n + j];
    c[i * n + j] = sum;
  }
}

#else

#define ACROSS(i) (src[i - 1] + 2 * src[i] + src[i + 1])
#define CATALOGUE(T, BITS, SUFFIX)                                              \
  void Axpy##BITS(T a, SLICE(T, x), SLICE(T, y)) {                              \
    FOR(i, 0, yLen) y[i] = a * x[i] + y[i];                                     \
  }                                                                             \
  void Rescale##BITS(SLICE(T, x), T a, T b, T lo, T hi) {                       \
    FOR(i, 0, xLen) {                                                           \
      T scaled = a * x[i] + b, raised = scaled < lo ? lo : scaled;              \
      x[i] = raised > hi ? hi : raised;                                         \
    }                                                                           \
  }                                                                             \
  void Exp8##SUFFIX(SLICE(T, x)) {                                              \
    static const T factorials[] = {1, 1, 2, 6, 24, 120, 720, 5040, 40320};      \
    FOR(i, 0, xLen) {                                                           \
      T sum = 1 / factorials[8];                                                \
      STATIC_FOR(k, 0, 8) sum = 1 / factorials[7 - k] + x[i] * sum;             \
      x[i] = sum;                                                               \
    }                                                                           \
  }                                                                             \
  void FIR16##SUFFIX(SLICE(T, src), SLICE(T, dst)) {                            \
    FOR(i, 0, dstLen) {                                                         \
      T sum = (T)1 / 136 * src[i];                                              \
      STATIC_FOR(k, 1, 16) sum += (T)(k + 1) / 136 * src[i + k];                \
      dst[i] = sum;                                                             \
    }                                                                           \
  }                                                                             \
  void Blur3x3##SUFFIX(SLICE(T, src), SLICE(T, dst), long w, long h) {          \
    FOR(y, 1, h - 1) FOR(x, 1, w - 1) {                                         \
      long i = y * w + x;                                                       \
      dst[i] = (ACROSS(i - w) + 2 * ACROSS(i) + ACROSS(i + w)) / 16;            \
    }                                                                           \
  }                                                                             \
  void MatMul8##SUFFIX(SLICE(T, a), SLICE(T, b), SLICE(T, c)) {                 \
    FOR(i, 0, 8) FOR(j, 0, 8) {                                                 \
      T sum = a[8 * i] * b[j];                                                  \
      STATIC_FOR(k, 1, 8) sum += a[8 * i + k] * b[8 * k + j];                   \
      c[8 * i + j] = sum;                                                       \
    }                                                                           \
  }
CATALOGUE(float, 32, )
CATALOGUE(double, 64, F64)

void Brighten(SLICE(u8, px), long d) {
  FOR(i, 0, pxLen) {
    int sum = px[i] + (u8)d;
    px[i] = sum < 255 ? sum : 255;
  }
}

typedef struct { double re, im; } Complex;

// No branch depends on the twiddles, so they are left zero.
double cosines[3][8][128], sines[3][8][128];

INLINE long mirror(long r, long k) { return __builtin_bitreverse8(k) / (256 / r); }

INLINE Complex turned(long k, long n, Complex a, Complex b) {
  double c = 0.7071067811865476, x = a.re - b.re, y = a.im - b.im;
  if (k == 0) return (Complex){x, y};
  if (4 * k == n) return (Complex){y, b.re - a.re};
  if (8 * k == n) return (Complex){c * (x + y), c * (y - x)};
  return (Complex){c * (y - x), -c * (x + y)};
}

INLINE void codelet(long r, Complex *z) {
  STATIC_FOR(level, 0, 3) STATIC_FOR(i, 0, 8) {
    long half = r >> (level + 1);
    if (half == 0 || i >= r || i & half) continue;
    Complex a = z[i], b = z[i + half];
    z[i] = (Complex){a.re + b.re, a.im + b.im};
    z[i + half] = turned(i % half, 2 * half, a, b);
  }
}

INLINE void putTwiddled(double *rows, long row, long column, long pass, long k, long j, Complex z) {
  double c = cosines[pass][k][j], s = sines[pass][k][j];
  rows[16 * row + column] = k == 0 ? z.re : c * z.re - s * z.im;
  rows[16 * row + 8 + column] = k == 0 ? z.im : c * z.im + s * z.re;
}

INLINE void firstPass(long m, Complex *x, double *rows) {
  FOR(j, 0, m) {
    Complex z[8];
    STATIC_FOR(i, 0, 8) z[i] = x[i * m + j];
    codelet(8, z);
    STATIC_FOR(k, 0, 8) putTwiddled(rows, j, k, 0, k, j, z[mirror(8, k)]);
  }
}

INLINE void columns(long pass, long r, long m, long step, double *rows, Complex *x) {
  FOR(j, 0, m) FOR(c, 0, 8) {
    Complex z[8];
    STATIC_FOR(i, 0, r) z[i] = (Complex){rows[16 * (i * m + j) + c], rows[16 * (i * m + j) + 8 + c]};
    codelet(r, z);
    STATIC_FOR(k, 0, r) {
      if (m == 1) x[k * step + c] = z[mirror(r, k)];
      else putTwiddled(rows, k * m + j, c, pass, k, j, z[mirror(r, k)]);
    }
  }
}

void FFT64(SLICE(Complex, x)) {
  double rows[2 * 64];
  firstPass(8, x, rows);
  columns(1, 8, 1, 8, rows, x);
}

void FFT1024(SLICE(Complex, x)) {
  double rows[2 * 1024];
  firstPass(128, x, rows);
  columns(1, 4, 32, 8, rows, x);
  FOR(k, 0, 4) {
    columns(2, 4, 8, 32, rows + 16 * 32 * k, x);
    FOR(l, 0, 4) columns(0, 8, 1, 128, rows + 16 * (32 * k + 8 * l), x + 8 * k + 32 * l);
  }
}

u32 Adler32(SLICE(u8, x)) {
  u32 a = 1, b = 0;
  for (long start = 0; start < xLen; start += 5552) {
    long end = start + 5552 < xLen ? start + 5552 : xLen;
    FOR(i, start, end) b += a += x[i];
    a %= 65521, b %= 65521;
  }
  return b << 16 | a;
}

void Base64Encode(SLICE(u8, dst), SLICE(u8, src)) {
  const char *alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  FOR(i, 0, srcLen / 3) {
    u32 v = src[3 * i] << 16 | src[3 * i + 1] << 8 | src[3 * i + 2];
    STATIC_FOR(k, 0, 4) dst[4 * i + k] = alphabet[v >> (18 - 6 * k) & 63];
  }
}

void ByteSwap(SLICE(uint64_t, words)) { FOR(i, 0, wordsLen) words[i] = __builtin_bswap64(words[i]); }

INLINE void quarterRound(u32 *x, int a, int b, int c, int d) {
  x[a] += x[b], x[d] = __builtin_rotateleft32(x[d] ^ x[a], 16);
  x[c] += x[d], x[b] = __builtin_rotateleft32(x[b] ^ x[c], 12);
  x[a] += x[b], x[d] = __builtin_rotateleft32(x[d] ^ x[a], 8);
  x[c] += x[d], x[b] = __builtin_rotateleft32(x[b] ^ x[c], 7);
}

// The lengths of dst and src count bytes.
void ChaCha20(SLICE(u32, dst), SLICE(u32, src), SLICE(u32, key), SLICE(u32, nonce)) {
  FOR(block, 0, srcLen / 64) {
    u32 x[16], start[16] = {0x61707865, 0x3320646e, 0x79622d32, 0x6b206574, key[0], key[1], key[2], key[3],
                            key[4], key[5], key[6], key[7], block + 1, nonce[0], nonce[1], nonce[2]};
    STATIC_FOR(k, 0, 16) x[k] = start[k];
    FOR(round, 0, 10) STATIC_FOR(shift, 0, 2) STATIC_FOR(k, 0, 4)
      quarterRound(x, k, 4 + (k + shift) % 4, 8 + (k + 2 * shift) % 4, 12 + (k + 3 * shift) % 4);
    STATIC_FOR(k, 0, 16) dst[16 * block + k] = src[16 * block + k] ^ (x[k] + start[k]);
  }
}

long CountByte(SLICE(u8, x), long c) {
  long count = 0;
  FOR(i, 0, xLen) if (x[i] == (u8)c) count++;
  return count;
}

int DotInt8(SLICE(int8_t, a), SLICE(int8_t, b)) {
  int sum = 0;
  FOR(i, 0, aLen) sum += a[i] * b[i];
  return sum;
}

long Filter(SLICE(int, dst), SLICE(int, src), long limit) {
  long count = 0;
  FOR(i, 0, srcLen) if (src[i] > (int)limit) dst[count++] = src[i];
  return count;
}

void GFMulXor(SLICE(u8, dst), SLICE(u8, src), SLICE(u8, low), SLICE(u8, high)) {
  FOR(i, 0, srcLen) dst[i] ^= low[src[i] & 15] ^ high[src[i] >> 4];
}

void Grey(SLICE(u8, dst), SLICE(u8, rgba)) {
  FOR(i, 0, dstLen) dst[i] = (19595 * rgba[4 * i] + 38470 * rgba[4 * i + 1] + 7471 * rgba[4 * i + 2] + 32768) >> 16;
}

void HexEncode(SLICE(u8, dst), SLICE(u8, src)) {
  const char *digits = "0123456789abcdef";
  FOR(i, 0, srcLen) dst[2 * i] = digits[src[i] >> 4], dst[2 * i + 1] = digits[src[i] & 15];
}

long IndexByte(SLICE(u8, x), long c) {
  FOR(i, 0, xLen) if (x[i] == (u8)c) return i;
  return -1;
}

int IsASCII(SLICE(u8, s)) {
  FOR(i, 0, sLen) if (s[i] >= 128) return 0;
  return 1;
}

typedef struct { float x, y, z; } Point;

void Normalise(SLICE(Point, ps)) {
  FOR(i, 0, psLen) {
    Point p = ps[i];
    float scale = 1 / __builtin_sqrtf(p.x * p.x + p.y * p.y + p.z * p.z);
    ps[i] = (Point){p.x * scale, p.y * scale, p.z * scale};
  }
}

void PCM16(SLICE(int16_t, dst), SLICE(float, src)) {
  FOR(i, 0, srcLen) {
    int sample = __builtin_roundevenf(src[i] * 32767);
    dst[i] = sample < -32768 ? -32768 : sample > 32767 ? 32767 : sample;
  }
}

long Popcount(SLICE(uint64_t, words)) {
  long count = 0;
  FOR(i, 0, wordsLen) count += __builtin_popcountll(words[i]);
  return count;
}

void PrefixSum(SLICE(u32, x)) {
  u32 sum = 0;
  FOR(i, 0, xLen) x[i] = sum += x[i];
}

void Transpose(SLICE(float, dst), SLICE(float, src), long rows, long cols) {
  FOR(r, 0, rows) FOR(c, 0, cols) dst[c * rows + r] = src[r * cols + c];
}

void XORBytes(SLICE(u8, dst), SLICE(u8, a), SLICE(u8, b)) { FOR(i, 0, dstLen) dst[i] = a[i] ^ b[i]; }

#endif
