// Primes for workers.

const BASES = [2n, 3n, 5n, 7n, 11n, 13n, 17n, 19n, 23n, 29n, 31n, 37n]; // Miller and Rabin's test is exact below 2^64

/** @param {bigint} base @param {bigint} exponent @param {bigint} n @returns {bigint} */
function power(base, exponent, n) {
  return exponent === 0n ? 1n : (power((base * base) % n, exponent / 2n, n) * (exponent % 2n ? base : 1n)) % n;
}

/** @param {bigint} n @param {bigint} base */
function passes(n, base) {
  let exponent = n - 1n;
  for (; exponent % 2n === 0n; exponent /= 2n) {
    if (power(base, exponent / 2n, n) === n - 1n) return true;
  }
  return power(base, exponent, n) === 1n;
}

export function* primes(bits = 62) {
  if (!(bits >= 2 && bits <= 64)) throw new RangeError("bits is from 2 to 64");
  for (let n = (1n << BigInt(bits)) - 1n; n > 1n; n--) {
    if (BASES.includes(n) || (BASES.every((base) => n % base) && BASES.every((base) => passes(n, base)))) yield n;
  }
}
