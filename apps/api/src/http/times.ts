export const DAY_MILLISECONDS = 86_400_000;

/** An instant, in UTC. */
export const instantOrNull = (instant: Date | null): string | null => instant?.toISOString() ?? null;

/** Of a `Date` whose UTC fields read as GPS time. It has no zone letter, because GPS time is not UTC. */
export const formatGpsTime = (milliseconds: number): string => new Date(milliseconds).toISOString().slice(0, -1);

export const gpsTimeOrNull = (time: Date | null): string | null => time && formatGpsTime(time.getTime());
