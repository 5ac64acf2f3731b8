import { geodeticToEcef, LocalFrame, RADIANS_PER_DEGREE, SECONDS_PER_DAY } from '@stillpoint/gnss';
import { positionAt } from './circular-orbit';
import { buildConstellation, orbitAt } from './constellation';
import { sinElevationFrom } from './passes';
import type { SimulatedSystem } from './signals';

const PLACES = 400;
const STEP_SECONDS = 1800;
const GOLDEN_ANGLE_RAD = Math.PI * (3 - Math.sqrt(5));

/** A spiral of places that each stand for the same area. */
function placesOverGlobe(): LocalFrame[] {
  return Array.from({ length: PLACES }, (_, index) => {
    const latitudeRad = Math.asin((2 * index + 1) / PLACES - 1);
    return new LocalFrame(geodeticToEcef({ latitudeRad, longitudeRad: index * GOLDEN_ANGLE_RAD, heightMetres: 0 }));
  });
}

/** The mean over the whole Earth and one day. */
export function meanSatellitesInView(systems: readonly SimulatedSystem[], maskDeg: number): number {
  const places = placesOverGlobe();
  const sinMask = Math.sin(maskDeg * RADIANS_PER_DEGREE);
  const position = new Float64Array(3);
  let sightings = 0;
  for (const satellite of buildConstellation({ systems })) {
    for (let seconds = 0; seconds < SECONDS_PER_DAY; seconds += STEP_SECONDS) {
      positionAt(orbitAt(satellite, seconds), seconds, seconds, position);
      for (const place of places) if (sinElevationFrom(place, position) >= sinMask) sightings++;
    }
  }
  return sightings / (PLACES * (SECONDS_PER_DAY / STEP_SECONDS));
}
