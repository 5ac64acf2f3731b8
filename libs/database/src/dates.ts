/** A YYYY-MM-DD date as a date column takes it. */
export function toDateColumn(date: string): Date {
  return new Date(`${date}T00:00:00Z`);
}

export function fromDateColumn(date: Date): string {
  return date.toISOString().slice(0, 10);
}
