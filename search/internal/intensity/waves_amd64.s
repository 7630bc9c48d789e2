//go:build !purego

// The kernels of waves.go for AVX2 and FMA, one block of eight reflections at a time.

#include "textflag.h"

TEXT ·scatterAVX2(SB), NOSPLIT, $0-56
	MOVQ         n+0(FP), CX
	MOVQ         vectors+8(FP), SI
	MOVQ         form+16(FP), BX
	MOVQ         a+24(FP), AX
	MOVQ         waves+32(FP), DI
	MOVQ         sum+40(FP), DX
	MOVQ         coefficients+48(FP), R8
	VBROADCASTSS 0(AX), Y0
	VBROADCASTSS 4(AX), Y1
	VBROADCASTSS 8(AX), Y2
	VBROADCASTSS 12(AX), Y3
	VMOVUPS      0(R8), Y9
	VMOVUPS      32(R8), Y10
	VMOVUPS      64(R8), Y11
	VMOVUPS      160(R8), Y12
	VMOVUPS      192(R8), Y13
	VMOVUPS      224(R8), Y14

next:
	VMULPS      0(SI), Y0, Y4
	VFMADD231PS 32(SI), Y1, Y4
	VFMADD231PS 64(SI), Y2, Y4
	VROUNDPS    $8, Y4, Y5
	VSUBPS      Y5, Y4, Y4       // t
	VMULPS      Y4, Y4, Y5       // t²
	VMULPS      (BX), Y3, Y8     // f
	VMOVUPS     128(R8), Y6
	VMOVUPS     288(R8), Y7
	VFMADD213PS 96(R8), Y5, Y6
	VFMADD213PS 256(R8), Y5, Y7
	VFMADD213PS Y11, Y5, Y6
	VFMADD213PS Y14, Y5, Y7
	VFMADD213PS Y10, Y5, Y6
	VFMADD213PS Y13, Y5, Y7
	VFMADD213PS Y9, Y5, Y6
	VFMADD213PS Y12, Y5, Y7
	VMULPS      Y8, Y4, Y4
	VMULPS      Y8, Y6, Y6       // f cos
	VMULPS      Y4, Y7, Y7       // f sin
	VMOVUPS     Y6, 0(DI)
	VMOVUPS     Y7, 32(DI)
	VADDPS      0(DX), Y6, Y6
	VADDPS      32(DX), Y7, Y7
	VMOVUPS     Y6, 0(DX)
	VMOVUPS     Y7, 32(DX)
	ADDQ        $96, SI
	ADDQ        $32, BX
	ADDQ        $64, DI
	ADDQ        $64, DX
	DECQ        CX
	JNZ         next
	VZEROUPPER
	RET

TEXT ·pullAVX2(SB), NOSPLIT, $0-40
	MOVQ   n+0(FP), CX
	MOVQ   vectors+8(FP), SI
	MOVQ   waves+16(FP), DI
	MOVQ   slopes+24(FP), DX
	MOVQ   sum+32(FP), AX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2

next:
	VMOVUPS      32(DX), Y3
	VMOVUPS      0(DX), Y4
	VMULPS       0(DI), Y3, Y3
	VFNMADD231PS 32(DI), Y4, Y3
	VFMADD231PS  0(SI), Y3, Y0
	VFMADD231PS  32(SI), Y3, Y1
	VFMADD231PS  64(SI), Y3, Y2
	ADDQ         $96, SI
	ADDQ         $64, DI
	ADDQ         $64, DX
	DECQ         CX
	JNZ          next
	VHADDPS      Y1, Y0, Y0
	VHADDPS      Y2, Y2, Y2
	VHADDPS      Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VMOVUPS      X0, (AX)
	VZEROUPPER
	RET
