# n=19 lambda_a=1 lambda_c=1 size=3 form=positions, one codeword per row
n := 19;;
code := [
  [0, 1, 6],
  [0, 2, 10],
  [0, 3, 7]
];;
