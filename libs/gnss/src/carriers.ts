import { type Satellite, type System, systemOf } from './satellites';

export const SPEED_OF_LIGHT = 299_792_458;

/** By RINEX 3.04 band digit. */
const CARRIERS_MHZ: Record<System, Partial<Record<string, number>>> = {
  G: { 1: 1575.42, 2: 1227.6, 5: 1176.45 },
  R: { 1: 1602, 2: 1246, 3: 1202.025, 4: 1600.995, 6: 1248.06 },
  E: { 1: 1575.42, 5: 1176.45, 6: 1278.75, 7: 1207.14, 8: 1191.795 },
  C: { 1: 1575.42, 2: 1561.098, 5: 1176.45, 6: 1268.52, 7: 1207.14, 8: 1191.795 },
  J: { 1: 1575.42, 2: 1227.6, 5: 1176.45, 6: 1278.75 },
};

const GLONASS_CHANNEL_STEP_MHZ: Partial<Record<string, number>> = { 1: 0.5625, 2: 0.4375 };

/** Undefined for an unknown band, and on GLONASS bands 1 and 2 where the channel (−7 to 6) is not given. */
export function carrierFrequencyHz(satellite: Satellite, band: string, glonassChannel?: number): number | undefined {
  const system = systemOf(satellite);
  const centreMhz = system && CARRIERS_MHZ[system][band];
  if (centreMhz === undefined) return undefined;
  const stepMhz = system === 'R' ? GLONASS_CHANNEL_STEP_MHZ[band] : undefined;
  if (stepMhz === undefined) return centreMhz * 1e6;
  return glonassChannel === undefined ? undefined : (centreMhz + stepMhz * glonassChannel) * 1e6;
}
