// A push hashes every value of two files, so a hash is a plain number: 53 bits, made in two 32-bit lanes.
const LANE = 2 ** 32;
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const real = new Float64Array(1);
const halves = new Uint32Array(real.buffer);

/** Of two whole numbers below 2^53. Their order counts. */
export function mix(a: number, b: number): number {
  return scramble(a | 0, (a / LANE) | 0, b | 0, (b / LANE) | 0);
}

function scramble(a: number, b: number, c: number, d: number): number {
  let low = Math.imul(a ^ 0x9e3779b9, 0x85ebca6b);
  let high = Math.imul(b ^ (low >>> 15) ^ 0x7f4a7c15, 0xc2b2ae35);
  low = Math.imul(low ^ (high >>> 13), 0x27d4eb2f) + c;
  high = Math.imul(high ^ (low >>> 16), 0x165667b1) + low;
  high = Math.imul(high ^ (high >>> 15) ^ d, 0x21f0aaad);
  low = Math.imul(low ^ high ^ (high >>> 16), 0x735a2d97);
  high = Math.imul(high ^ low ^ (low >>> 15), 0x85ebca6b);
  return ((low ^ (high >>> 16)) >>> 0) + (high >>> 11) * LANE;
}

/** Order does not count. */
export function pool(a: number, b: number): number {
  const rest = a - (2 ** 53 - b);
  return rest >= 0 ? rest : a + b;
}

export function hashText(text: string): number {
  let low = 0x811c9dc5;
  let high = 0x01000193;
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x9e3779b1);
    high = Math.imul(high ^ (low >>> 13), 0x5f356495);
    low ^= high >>> 17;
  }
  return scramble(low, high, text.length, 1);
}

export function hashNumber(value: number): number {
  real[0] = toFifteenDigits(value) + 0;
  return scramble(halves[0] | 0, halves[1] | 0, 0, 2);
}

/** `toPrecision` is slow, so it decides only where scaling ends on a tie, which may be one of its own making. */
export function toFifteenDigits(value: number): number {
  const size = Math.abs(value);
  if (size < 1e9 && Math.round(value * 1e6) / 1e6 === value) return value;
  const power = 14 - Math.floor(Math.log10(size));
  if (power >= 0 && power < POWERS.length) {
    const scaled = size * POWERS[power];
    const digits = Math.round(scaled);
    if (Math.abs(scaled - digits) < 0.5 && digits > 1e14 && digits < 1e15) {
      return (Math.sign(value) * digits) / POWERS[power];
    }
  }
  // Only a short binary fraction ends after 16 decimal digits.
  if (!Number.isInteger(value * 2 ** 23)) return Number(value.toPrecision(15));
  // C's printf takes an exact tie to the even digit, where `toPrecision` takes it away from zero.
  const tie = /^(-?\d\.\d{13}[02468])50*(e.*)$/.exec(value.toExponential(60));
  return Number(tie ? tie[1] + tie[2] : value.toPrecision(15));
}
