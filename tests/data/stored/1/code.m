% n=19 lambda_a=1 lambda_c=1 size=3 form=bits, one codeword per row
n = 19;
C = [
  1 1 0 0 0 0 1 0 0 0 0 0 0 0 0 0 0 0 0;
  1 0 1 0 0 0 0 0 0 0 1 0 0 0 0 0 0 0 0;
  1 0 0 1 0 0 0 1 0 0 0 0 0 0 0 0 0 0 0;
];
