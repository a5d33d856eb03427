/** "1:02.500", with so many `decimals`. */
export function clock(seconds: number, decimals: number): string {
  const rounded = Number(seconds.toFixed(decimals));
  const rest = rounded % 60;
  return `${Math.floor(rounded / 60)}:${rest < 10 ? '0' : ''}${rest.toFixed(decimals)}`;
}
