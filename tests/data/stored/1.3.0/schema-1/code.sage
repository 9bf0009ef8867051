# n=37 lambda_a=1 lambda_c=1 size=3 form=positions, one codeword per row
n = 37
code = [
  [0, 1, 8, 20],
  [0, 2, 13, 16],
  [0, 6, 10, 15]
]
