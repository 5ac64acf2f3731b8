;; Reads one line of RINEX observation fields, a whole field at a time. A field is 16 bytes: an F14.3 value, a
;; loss-of-lock digit and a strength digit. `regular-fields.ts` lays out the memory, and is the only caller.
(module
  (memory (export "memory") 5)

  ;; Gives the address of the next line, or -1 where anything is unusual. A blank or zero value is stored as NaN.
  (func (export "readLine")
    (param $at i32) (param $end i32) (param $count i32) (param $values i32) (param $locks i32) (result i32)
    (local $field v128) (local $digits v128) (local $isDigit v128) (local $sums v128)
    (local $spaces i32) (local $minus i32) (local $digitPlaces i32) (local $lead i32) (local $lock i32)
    (local $value f64)

    ;; In each mask of places, bit i stands for byte i of the field.
    (block $done
      (loop $next
        (br_if $done (i32.eqz (local.get $count)))
        (local.set $value (f64.const 0))
        (local.set $lock (i32.const 0))

        ;; The line may have ended before this field.
        (if (i32.ge_u (i32.load8_u (local.get $at)) (i32.const 0x20))
          (then
            (local.set $field (v128.load (local.get $at)))
            (local.set $spaces
              (i32.and (i8x16.bitmask (i8x16.eq (local.get $field) (i8x16.splat (i32.const 0x20)))) (i32.const 0x3fff)))
            (if (i32.ne (local.get $spaces) (i32.const 0x3fff))
              (then
                (local.set $digits (i8x16.sub (local.get $field) (i8x16.splat (i32.const 0x30))))
                (local.set $isDigit (i8x16.le_u (local.get $digits) (i8x16.splat (i32.const 9))))
                (local.set $digitPlaces (i8x16.bitmask (local.get $isDigit)))
                (local.set $minus
                  (i32.and (i8x16.bitmask (i8x16.eq (local.get $field) (i8x16.splat (i32.const 0x2d)))) (i32.const 0x3ff)))
                ;; The places before the point that hold no digit.
                (local.set $lead (i32.and (i32.xor (local.get $digitPlaces) (i32.const -1)) (i32.const 0x3ff)))

                ;; A point and three decimals; the lead is a prefix; it is spaces, but for a minus in its last place.
                (if (i32.or
                      (i32.or
                        (i32.ne (i8x16.extract_lane_u 10 (local.get $field)) (i32.const 0x2e))
                        (i32.ne (i32.and (local.get $digitPlaces) (i32.const 0x3800)) (i32.const 0x3800)))
                      (i32.or
                        (i32.and (local.get $lead) (i32.add (local.get $lead) (i32.const 1)))
                        (i32.or
                          (i32.ne (local.get $lead) (i32.or (local.get $spaces) (local.get $minus)))
                          (i32.and (local.get $minus) (i32.shr_u (local.get $lead) (i32.const 1))))))
                  (then (return (i32.const -1))))

                ;; The 13 digits after three zeros, joined into groups of two, four and eight.
                (local.set $digits
                  (i8x16.shuffle 16 16 16 0 1 2 3 4 5 6 7 8 9 11 12 13
                    (v128.and (local.get $digits) (local.get $isDigit)) (v128.const i64x2 0 0)))
                (local.set $sums
                  (i16x8.add
                    (i16x8.mul (v128.and (local.get $digits) (i16x8.splat (i32.const 0xff))) (i16x8.splat (i32.const 10)))
                    (i16x8.shr_u (local.get $digits) (i32.const 8))))
                (local.set $sums (i32x4.dot_i16x8_s (local.get $sums) (v128.const i16x8 100 1 100 1 100 1 100 1)))
                (local.set $sums
                  (i32x4.dot_i16x8_s
                    (i16x8.narrow_i32x4_s (local.get $sums) (local.get $sums))
                    (v128.const i16x8 10000 1 10000 1 0 0 0 0)))
                (local.set $value
                  (f64.div
                    (f64.add
                      (f64.mul (f64.convert_i32_s (i32x4.extract_lane 0 (local.get $sums))) (f64.const 1e8))
                      (f64.convert_i32_s (i32x4.extract_lane 1 (local.get $sums))))
                    (f64.const 1000)))
                (if (local.get $minus) (then (local.set $value (f64.neg (local.get $value)))))))

            ;; The line may also end in place of either digit that follows the value.
            (local.set $at (i32.add (local.get $at) (i32.const 14)))
            (if (i32.ge_u (i32.load8_u (local.get $at)) (i32.const 0x20))
              (then
                (local.set $lock (i32.and (i32.load8_u (local.get $at)) (i32.const 7)))
                (local.set $at (i32.add (local.get $at) (i32.const 1)))
                (if (i32.ge_u (i32.load8_u (local.get $at)) (i32.const 0x20))
                  (then (local.set $at (i32.add (local.get $at) (i32.const 1)))))))))

        (f64.store (local.get $values)
          (select (f64.const nan) (local.get $value) (f64.eq (local.get $value) (f64.const 0))))
        (i32.store8 (local.get $locks) (local.get $lock))
        (local.set $values (i32.add (local.get $values) (i32.const 8)))
        (local.set $locks (i32.add (local.get $locks) (i32.const 1)))
        (local.set $count (i32.sub (local.get $count) (i32.const 1)))
        (br $next)))

    ;; Only spaces and a carriage return may come before the line feed.
    (loop $padding
      (if (i32.and (i32.lt_u (local.get $at) (local.get $end)) (i32.eq (i32.load8_u (local.get $at)) (i32.const 0x20)))
        (then (local.set $at (i32.add (local.get $at) (i32.const 1))) (br $padding))))
    (local.set $at (i32.add (local.get $at) (i32.eq (i32.load8_u (local.get $at)) (i32.const 0x0d))))
    (select (i32.add (local.get $at) (i32.const 1)) (i32.const -1)
      (i32.and (i32.lt_u (local.get $at) (local.get $end)) (i32.eq (i32.load8_u (local.get $at)) (i32.const 0x0a))))))
