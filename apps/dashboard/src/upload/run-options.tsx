import type { RunOptionsInput } from '@stillpoint/contract';
import { Field, type FormValues } from '../ui/form';

const numberOrText = (text: string | null): string | number | undefined =>
  text === null ? undefined : Number.isNaN(Number(text)) ? text : Number(text);

/** The form's options laid over `others`, which keeps those that have no field. The service checks them. */
export function optionsOf(values: FormValues, others: RunOptionsInput): RunOptionsInput {
  return {
    ...others,
    base: values.text('base') ?? undefined,
    rover: values.text('rover') ?? undefined,
    modelDays: numberOrText(values.text('modelDays')),
    elevationMask: values.number('elevationMask') ?? undefined,
    systems:
      (values
        .text('systems')
        ?.toUpperCase()
        .match(/[^\s,]/g) as RunOptionsInput['systems']) ?? undefined,
    vibration: numberOrText(values.text('vibration')),
  };
}

export function RunOptionFields({ options }: { options: RunOptionsInput }) {
  return (
    <>
      <Field
        label="Model days"
        name="modelDays"
        initial={options.modelDays}
        placeholder="7"
        hint="A count, first, or FROM..TO"
      />
      <Field
        label="Elevation mask (°)"
        name="elevationMask"
        type="number"
        initial={options.elevationMask}
        placeholder="12"
      />
      <Field label="Satellite systems" name="systems" initial={options.systems?.join(',')} placeholder="G,R,E,C,J" />
      <Field
        label="Vibration analysis"
        name="vibration"
        initial={options.vibration}
        placeholder="None"
        hint="auto, a frequency in Hz, or LOW..HIGH"
      />
    </>
  );
}
