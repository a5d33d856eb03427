/** The discrete Fourier transform of one size, a power of two, in place. */
export class Fft {
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;
  private readonly reversed: Uint32Array;

  constructor(readonly size: number) {
    this.cosines = Float64Array.from({ length: size / 2 }, (_, i) => Math.cos((2 * Math.PI * i) / size));
    this.sines = Float64Array.from({ length: size / 2 }, (_, i) => -Math.sin((2 * Math.PI * i) / size));
    this.reversed = new Uint32Array(size);
    for (let i = 1; i < size; i++) this.reversed[i] = (this.reversed[i >> 1] >> 1) | (i & 1 ? size >> 1 : 0);
  }

  /** With its arguments exchanged it is the inverse, times `size`. */
  transform(real: Float64Array, imaginary: Float64Array): void {
    const { size, cosines, sines, reversed } = this;
    for (const part of [real, imaginary]) {
      for (let i = 0; i < size; i++) {
        const j = reversed[i];
        if (j <= i) continue;
        const held = part[i];
        part[i] = part[j];
        part[j] = held;
      }
    }
    for (let half = 1, stride = size >> 1; half < size; half *= 2, stride >>= 1) {
      for (let group = 0; group < size; group += half * 2) {
        for (let a = group, b = group + half, turn = 0; a < group + half; a++, b++, turn += stride) {
          const re = real[b] * cosines[turn] - imaginary[b] * sines[turn];
          const im = real[b] * sines[turn] + imaginary[b] * cosines[turn];
          real[b] = real[a] - re;
          imaginary[b] = imaginary[a] - im;
          real[a] += re;
          imaginary[a] += im;
        }
      }
    }
  }
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
