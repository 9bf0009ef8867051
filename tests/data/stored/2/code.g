# wavelengths=3 n=6 lambda_a=0 lambda_c=1 size=4 form=positions, as (wavelength, chip), one pulse per chip
n := 6;;
code := [
  [[0, 0], [1, 2], [2, 4]],
  [[0, 0], [1, 3], [2, 2]],
  [[0, 0], [1, 4], [2, 1]],
  [[0, 0], [1, 5], [2, 3]]
];;
