# wavelengths=3 n=6 lambda_a=0 lambda_c=1 size=4 form=positions, as (wavelength, chip), one pulse per chip
n = 6
code = [
  [[0, 0], [1, 1], [2, 2]],
  [[0, 2], [1, 0], [2, 3]],
  [[0, 3], [1, 0], [2, 2]],
  [[0, 3], [1, 2], [2, 0]]
]
