import type { DayFigures } from '@stillpoint/pipeline';
import { RampLegend } from '../chart/legend';
import { pathsByColour } from '../chart/marks';
import { Card } from '../layout';
import { colourAt, DIVERGING } from '../palette';
import { counted, millimetres } from '../units';

type CarrierMap = NonNullable<DayFigures['skyMap']>[number];

const RADIUS = 900;
const RINGS_DEG = [0, 30, 60];
/** The ends of the colours lie at this quantile of the sizes, so that a few cells do not pale the rest. */
const SCALE_QUANTILE = 0.95;
const COMPASS = { N: 0, E: 90, S: 180, W: 270 };

const radiusAt = (elevationDeg: number): number => Math.round(RADIUS * (1 - Math.min(90, elevationDeg) / 90));

function pointAt(azimuthDeg: number, radius: number): [x: number, y: number] {
  const azimuthRad = (azimuthDeg * Math.PI) / 180;
  return [Math.round(radius * Math.sin(azimuthRad)), Math.round(-radius * Math.cos(azimuthRad))];
}

function outlineOf({ azimuthDeg, azimuthWidthDeg, elevationDeg, cellDeg }: CarrierMap, cell: number): string {
  const azimuths = [-0.5, 0.5].map((side) => azimuthDeg[cell] + side * azimuthWidthDeg[cell]);
  const [outer, inner] = [-0.5, 0.5].map((side) => radiusAt(elevationDeg[cell] + side * cellDeg));
  const corners = [
    ...azimuths.map((at) => pointAt(at, outer)),
    ...azimuths.toReversed().map((at) => pointAt(at, inner)),
  ];
  return `M${corners.flat().join(' ')}z`;
}

function SkyPlot({ map, reachMetres }: { map: CarrierMap; reachMetres: number }) {
  const cells = map.valueMetres.map((value, cell) => ({
    cell,
    colour: colourAt(DIVERGING, 0.5 + value / reachMetres / 2),
  }));
  return (
    <div class="sky" role="img" aria-label={`Sky map of ${map.carrier}`}>
      <div class="axis-title">
        {map.carrier}, {counted(cells.length, 'cell')}
      </div>
      <svg viewBox="-1020 -1020 2040 2040">
        {RINGS_DEG.map((elevationDeg) => (
          <circle key={elevationDeg} class="ring" r={radiusAt(elevationDeg)} />
        ))}
        <path class="ring" d={`M0 ${-RADIUS}V${RADIUS}M${-RADIUS} 0H${RADIUS}`} />
        {pathsByColour(cells, ({ cell }) => outlineOf(map, cell))}
        {Object.entries(COMPASS).map(([name, azimuthDeg]) => {
          const [x, y] = pointAt(azimuthDeg, RADIUS + 65);
          return (
            <text key={name} x={x} y={y} dy="0.35em" text-anchor="middle">
              {name}
            </text>
          );
        })}
        {RINGS_DEG.map((elevationDeg) => (
          <text key={elevationDeg} x="14" y={-radiusAt(elevationDeg)} dy="1.1em">
            {elevationDeg}°
          </text>
        ))}
      </svg>
    </div>
  );
}

export function SkyMap({ figures: { date, skyMap = [] } }: { figures: DayFigures }) {
  const maps = skyMap.filter(({ valueMetres }) => valueMetres.length > 0);
  if (maps.length === 0) return null;
  const sizes = Float64Array.from(
    maps.flatMap(({ valueMetres }) => valueMetres),
    Math.abs,
  ).sort();
  const reachMetres = sizes[Math.floor(sizes.length * SCALE_QUANTILE)] || 0.001;
  return (
    <Card title="Sky map" note={`The phase multipath that earlier days gave for ${date}, by azimuth and elevation.`}>
      <RampLegend ramp={DIVERGING} low={`${millimetres(-reachMetres)} mm`} high={`+${millimetres(reachMetres)} mm`} />
      <div class="columns three">
        {maps.map((map) => (
          <SkyPlot key={map.carrier} map={map} reachMetres={reachMetres} />
        ))}
      </div>
    </Card>
  );
}
